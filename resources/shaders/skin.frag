#include "shadow.glsl"

uniform sampler2D tint_map;
uniform sampler2D relief_map;
uniform vec3 tone;  // The base-2 logarithm of the tone's factor
uniform float opacity;

in vec3 position;
in vec4 normal_openness;
in vec4 grain;
in vec4 colour_pigment;
in vec4 tint;  // Multiplied by its own alpha
in vec3 place_opacity;

out vec4 pixel;

void main() {
    vec3 smooth_normal = normalize(normal_openness.xyz);
    vec3 view = normalize(eye.xyz - position);
    vec4 markings = texture(tint_map, place_opacity.xy) * (255.0 / 128.0);
    vec3 normal = smooth_normal;
    float gloss = 0.0;
#ifdef FINE
    vec3 relief = texture(relief_map, place_opacity.xy).xyz;
    vec2 slope = 2.0 * relief.xy - 256.0 / 255.0;
    vec3 across = cross(grain.xyz, normal);
    normal = normalize(normal - slope.x * grain.w * across - slope.y * cross(normal, across));
    gloss = relief.z;
#else
    gloss = clamp(2.0 - 2.0 * markings.a, 0.0, 1.0);
#endif
    float living = min(3.0 * colour_pigment.a, 1.0);
    vec3 colour = colour_pigment.rgb * markings.rgb * exp2(tone * colour_pigment.a * markings.a);
    vec3 albedo = to_linear(colour * (1.0 - tint.a) + tint.rgb * markings.rgb);

    // Red light travels furthest under the skin: it wraps round the form, and glows in shadow and in folds.
    vec3 scatter = living * vec3(0.34, 0.15, 0.10) + 0.08;
    float shadow = sunlit((to_shadow * vec4(position + SHADOW_LIFT * smooth_normal, 1.0)).xyz, 3.5);
    float facing = dot(normal, key_light.xyz);
    vec3 wrapped = max((facing + scatter) / (1.0 + scatter), 0.0);
    vec3 key = wrapped * sqrt(wrapped) * (shadow + (1.0 - shadow) * scatter * (0.8 + 1.5 * shadow));
    float open = normal_openness.w;
    vec3 openness = open + (1.0 - open) * scatter * vec3(1.3, 0.9, 0.8);
    float fill = max(0.2 + 0.8 * dot(normal, fill_light.xyz), 0.0);
    vec3 light = albedo * (KEY_COLOUR * key * (0.55 + 0.45 * openness) + (ambient(normal) + FILL_COLOUR * fill) * openness);

    float edge = 1.0 - max(dot(normal, view), 0.0);
    float mirror = dot(normal, normalize(key_light.xyz + view));
    float sheen = 0.055 * living * highlight(mirror, 13.0) + 0.30 * gloss * highlight(mirror, 55.0);
    float rim = edge * edge * edge * max(0.35 + dot(normal, rim_light.xyz), 0.0);
    light += sheen * shadow * open * clamp(4.0 * facing, 0.0, 1.0) + rim * open * (0.10 + 0.22 * albedo);
    light += 0.14 * tint.a * albedo;

    float solid = smoothstep(0.0, 1.0, place_opacity.z);
    pixel = vec4(to_display(light), solid * min(opacity * (1.0 + 1.2 * edge * edge + tint.a), 1.0));
}
