#include "shadow.glsl"
#include "solid_light.glsl"

uniform sampler2D colour_map;
uniform vec4 colour;
uniform vec3 glow;
uniform vec4 finish;  // Gloss, metal, whether it is unlit, and the alpha below which nothing is drawn
uniform vec2 opacity;  // The least alpha of the material, and a factor for all of it

in vec3 position;
in vec3 surface_normal;
in vec2 place;
in vec4 tint;

out vec4 pixel;

void main() {
    vec4 painted = texture(colour_map, place), factor = colour * tint;
    float alpha = painted.a * factor.a;
    if (alpha < finish.w) discard;
    // The factors are truly linear, and `to_linear` is a square.
    vec3 albedo = to_linear(painted.rgb) * pow(max(factor.rgb, 0.0), vec3(2.0 / 2.2));
    vec3 normal = normalize(surface_normal);
    if (dot(normal, normalize(eye.xyz - position)) < -0.25) normal = -normal;
    float sun = mix(0.35, 1.0, sunlit(shadow_place(position + 2.5 * SHADOW_LIFT * normal), 3.5));
    vec3 light = to_display(lit_solid(position, normal, albedo, vec3(finish.xy, 0.0), sun) + glow);
    pixel = vec4(mix(light, sqrt(albedo), finish.z), max(alpha, opacity.x) * opacity.y);
}
