#include "character_skinning.glsl"

void main() {
    mat3x4 matrix;
    gl_Position = vec4(2.0 * (to_shadow * vec4(skinned(matrix), 1.0)).xyz - 1.0, 1.0);
}
