#include "shadow.glsl"

in vec3 position;
in vec4 profile;
in vec3 colour;

out vec4 pixel;

void main() {
    float away = abs(profile.x), radius = profile.y, glow = profile.z, size = profile.w;
    float cover = (min(away + 0.6 * size, radius) - max(away - 0.6 * size, -radius)) / (1.2 * size);
    float side = away / (radius + size);
    float roundness = 1.0 - 0.75 * side * side;
    if (glow > 0.0) {
        float halo = max(1.0 - away / glow, 0.0);
        pixel = vec4(colour * (0.85 + 0.3 * roundness), max(cover, 0.75 * halo));
    } else {
        float shadow = sunlit(shadow_place(position), 5.0);
        pixel = vec4(colour * roundness * (0.68 + 0.32 * shadow), max(cover, 0.0));
    }
}
