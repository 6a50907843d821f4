#include "skin_light.glsl"

uniform sampler2D tint_map;
uniform sampler2D relief_map;

in vec2 place;
#ifdef FINE
in vec4 position_solidity;
in vec4 normal_openness;
in vec4 grain;
in vec4 colour_pigment;
in vec4 tint;
#else
in vec4 shade;
#endif

out vec4 pixel;

void main() {
    vec4 markings = texture(tint_map, place) * (255.0 / 128.0);
#ifdef FINE
    vec3 relief = texture(relief_map, place).xyz;
    vec2 slope = 2.0 * relief.xy - 256.0 / 255.0;
    vec3 level = normalize(normal_openness.xyz), across = cross(grain.xyz, level);
    vec3 normal = normalize(level - slope.x * grain.w * across - slope.y * cross(level, across));
    vec4 marked = colour_pigment * markings;
    pixel = lit_skin(Flesh(position_solidity.xyz, level, normal, marked.rgb, marked.a, relief.z, normal_openness.w, tint));
    pixel.a *= position_solidity.w;
#else
    vec3 paler = max(1.0 + 0.5 * tone * (markings.a - 1.0), 0.6);
    pixel = vec4(shade.rgb * markings.rgb * paler, shade.a);
#endif
}
