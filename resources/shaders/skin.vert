#include "skinning.glsl"
#include "skin_light.glsl"

layout(location = 3) in vec3 bind_normal;
layout(location = 4) in vec4 complexion;  // Colour, pigment
layout(location = 5) in vec2 chart_place;
layout(location = 6) in vec4 bind_grain;

uniform vec4 joint_tints[MAX_JOINTS];
uniform vec4 capsules[2 * MAX_CAPSULES];  // The start and the radius of each, then its axis
uniform vec2 fade;                        // The skin vanishes at this y of the bind pose, over this length

out vec2 place;
#ifdef FINE
out vec4 position_solidity;
out vec4 normal_openness;
out vec4 grain;
out vec4 colour_pigment;
out vec4 tint;
#else
out vec4 shade;
#endif

void main() {
    vec4 turn;
    vec3 position = skinned(turn), normal = rotate(turn, bind_normal);
    gl_Position = to_screen * vec4(position, 1.0);
    float openness = 1.0;
    for (int index = 0; index < MAX_CAPSULES; index++) {
        vec4 start = capsules[2 * index];
        vec3 axis = capsules[2 * index + 1].xyz;
        float along = clamp(dot(position - start.xyz, axis) / (dot(axis, axis) + 0.01), 0.0, 1.0);
        openness *= 1.0 - 0.72 * hidden_by(start + vec4(along * axis, 0.0), position, normal);
    }
    ivec2 j = ivec2(joints.xy);
    vec4 joint_tint = joint_tints[j.x] * weights.x + joint_tints[j.y] * weights.y;
    // Seen from its end, a forearm must start to fade nearer the wrist, or it would look cut off.
    float end_on = dot(rotate(turns[0], vec3(0.0, 1.0, 0.0)), normalize(eye.xyz - position));
    vec2 span = fade.x + fade.y * (vec2(0.0, 1.0) + end_on * end_on * vec2(0.7, 1.05));
    float solidity = smoothstep(span.x, span.y, bind_position.y);
    place = chart_place;
#ifdef FINE
    position_solidity = vec4(position, solidity);
    normal_openness = vec4(normal, openness);
    grain = vec4(rotate(turn, bind_grain.xyz), bind_grain.w);
    colour_pigment = complexion;
    tint = joint_tint;
#else
    shade = lit_skin(Flesh(position, normal, normal, complexion.rgb, complexion.a, 0.0, openness, joint_tint));
    shade.a *= solidity;
#endif
}
