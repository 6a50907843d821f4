#include "character_skinning.glsl"

layout(location = 5) in vec3 bind_normal;
layout(location = 6) in vec2 picture_place;
layout(location = 7) in vec4 vertex_colour;

out vec3 position;
out vec3 surface_normal;
out vec2 place;
out vec4 tint;

void main() {
    mat3x4 matrix;
    position = skinned(matrix);
    surface_normal = normalize(vec4(bind_normal, 0.0) * matrix);
    place = picture_place;
    tint = vertex_colour;
    gl_Position = to_screen * vec4(position, 1.0);
}
