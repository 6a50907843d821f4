#include "skinning.glsl"

layout(location = 3) in vec3 bind_normal;
layout(location = 4) in vec4 complexion;  // Colour, pigment
layout(location = 5) in vec2 chart_place;
layout(location = 6) in vec4 bind_grain;

uniform vec4 joint_tints[MAX_JOINTS];
uniform vec4 flesh[2 * MAX_CAPSULES];  // Each capsule's start and radius, then its axis
uniform int flesh_count;
uniform vec2 fade;  // The skin vanishes toward this y of the bind pose, over this length

out vec3 position;
out vec4 normal_openness;
out vec4 grain;
out vec4 colour_pigment;
out vec4 tint;
out vec3 place_opacity;

void main() {
    vec4 turn;
    position = skinned(turn);
    gl_Position = to_screen * vec4(position, 1.0);
    vec3 normal = rotate(turn, bind_normal);
    float openness = 1.0;
    for (int index = 0; index < flesh_count; index++) {
        vec4 start = flesh[2 * index];
        vec3 axis = flesh[2 * index + 1].xyz;
        float along = clamp(dot(position - start.xyz, axis) / dot(axis, axis), 0.0, 1.0);
        openness *= 1.0 - 0.72 * hidden_by(start + vec4(along * axis, 0.0), position, normal);
    }
    normal_openness = vec4(normal, openness);
    grain = vec4(rotate(turn, bind_grain.xyz), bind_grain.w);
    colour_pigment = complexion;
    ivec4 j = ivec4(joints);
    tint = mat4(joint_tints[j.x], joint_tints[j.y], joint_tints[j.z], joint_tints[j.w]) * weights;
    place_opacity = vec3(chart_place, (bind_position.y - fade.x) / fade.y);
}
