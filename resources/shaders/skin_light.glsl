// Skin is lit pixel by pixel when FINE, and otherwise vertex by vertex.
#include "shadow.glsl"

uniform vec3 tone;  // The base-2 logarithm of the tone's factor
uniform float opacity;

struct Flesh {
    vec3 position;
    vec3 smooth_normal;
    vec3 normal;
    vec3 colour;
    float pigment;
    float gloss;
    float openness;  // The share of the surroundings that no other finger hides
    vec4 tint;       // Multiplied by its own alpha
};

vec4 lit_skin(Flesh flesh) {
    vec3 normal = flesh.normal, view = normalize(eye.xyz - flesh.position);
    vec3 colour = flesh.colour * exp2(tone * flesh.pigment);
    vec3 albedo = to_linear(colour * (1.0 - flesh.tint.a) + flesh.tint.rgb * (0.55 + 0.55 * flesh.colour.g));
    float living = min(5.0 * flesh.pigment, 1.0), open = flesh.openness;

    // Red light travels furthest under the skin: it wraps round the form, and glows in shadow and in folds.
    vec3 scatter = living * (1.0 - flesh.tint.a) * vec3(0.22, 0.09, 0.06) + 0.1;
    float shadow = sunlit(shadow_place(flesh.position + SHADOW_LIFT * flesh.smooth_normal), 3.5);
    shadow = mix(1.0, shadow, 0.4 + 0.6 * living);  // Hard shadows on a shirt distract from the hands
    float facing = dot(normal, key_light.xyz);
    vec3 wrapped = max((facing + scatter) / (1.0 + scatter), 0.0);
    vec3 key = wrapped * sqrt(wrapped) * (shadow + (1.0 - shadow) * scatter * (0.9 + 1.5 * shadow));
    vec3 openness = open + (1.0 - open) * scatter;
    vec3 fill = ambient(normal) + FILL_COLOUR * max(0.2 + 0.8 * dot(normal, fill_light.xyz), 0.0);
    vec3 light = albedo * (KEY_COLOUR * key * (0.55 + 0.45 * openness) + fill * openness + 0.25 * flesh.tint.a);

    float edge = 1.0 - max(dot(normal, view), 0.0);
    float mirror = dot(normal, normalize(key_light.xyz + view));
    float sheen = 0.06 * living * highlight(mirror, 14.0) + 0.26 * flesh.gloss * highlight(mirror, 50.0);
    float rim = edge * edge * edge * max(0.4 + dot(normal, rim_light.xyz), 0.0);
    light += open * (sheen * shadow * clamp(4.0 * facing, 0.0, 1.0) + rim * (0.11 + 0.22 * albedo));
    return vec4(to_display(light), min(opacity * (1.0 + 2.5 * edge * edge + 1.5 * flesh.tint.a), 1.0));
}
