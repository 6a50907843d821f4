#include "skinning.glsl"

void main() {
    vec4 turn;
    gl_Position = vec4(2.0 * (to_shadow * vec4(skinned(turn), 1.0)).xyz - 1.0, 1.0);
}
