#include "shadow.glsl"

uniform sampler2D noise_map;
uniform vec4 fingertips[MAX_FINGERTIPS];
uniform int fingertip_count;

in vec3 position;
in vec3 surface_normal;
in vec3 albedo;
in vec3 finish;

out vec4 pixel;

void main() {
    vec3 normal = normalize(surface_normal);
    vec3 view = normalize(eye.xyz - position);
    vec3 colour = albedo;
#ifdef WOOD
    vec2 fibre = vec2(position.x / 2600.0, (position.y + 0.7 * position.z) / 110.0);
    colour *= 1.0 + finish.z * (2.0 * texture(noise_map, fibre).r - 1.0);
#endif

    float open = 1.0;
    for (int index = 0; index < fingertip_count; index++) {
        open *= 1.0 - 0.8 * hidden_by(fingertips[index], position, normal);
    }
    float shadow = mix(sunlit((to_shadow * vec4(position, 1.0)).xyz, 6.0), 1.0, 0.25);
    vec3 key = KEY_COLOUR * shadow * max(dot(normal, key_light.xyz), 0.0);
    vec3 diffuse = 0.9 * key + ambient(normal) + FILL_COLOUR * max(dot(normal, fill_light.xyz), 0.0);

    float facing = max(dot(normal, view), 0.0);
    float edge = (1.0 - facing) * (1.0 - facing);
    float above = 0.5 + 0.5 * dot(2.0 * facing * normal - view, key_light.xyz);
    float glint = highlight(dot(normal, normalize(key_light.xyz + view)), 6.0 + 50.0 * finish.x) * shadow;
    float shine = finish.x * (0.22 * glint + (0.02 + 0.16 * edge * edge) * above);
    vec3 metal = colour * (0.22 + 0.75 * above * above * shadow + glint);
    pixel = vec4(to_display(mix(colour * diffuse + shine, metal, finish.y) * open), 1.0);
}
