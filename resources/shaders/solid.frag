#include "shadow.glsl"
#include "solid_light.glsl"

uniform sampler2D noise_map;
uniform vec4 fingertips[MAX_FINGERTIPS];

in vec3 in_shadow_map;
in vec3 fibre;
#ifdef FINE
in vec3 position;
in vec3 normal;
in vec3 albedo;
in vec3 finish;
#else
in vec4 shade;
#endif

out vec4 pixel;

void main() {
    float sun = sunlit(in_shadow_map, 6.0);
#ifdef FINE
    vec3 outward = normalize(normal), light = lit_solid(position, outward, albedo, finish, sun);
    for (int index = 0; index < MAX_FINGERTIPS; index++) {
        light *= 1.0 - 0.8 * hidden_by(fingertips[index], position, outward);
    }
    pixel = vec4(to_display(light), 1.0);
#else
    pixel = vec4(shade.rgb * mix(shade.a, 1.0, sun), 1.0);
#endif
#ifdef WOOD
    pixel.rgb *= 1.0 + fibre.z * (texture(noise_map, fibre.xy).r - 0.5);
#endif
}
