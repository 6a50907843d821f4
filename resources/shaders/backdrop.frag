uniform vec4 plain;      // Multiplied by its own alpha
uniform float is_plain;

in vec2 place;

out vec4 pixel;

void main() {
    vec2 offset = place * vec2(0.6, 0.55) + vec2(0.0, 0.15);
    vec3 studio = mix(vec3(0.215, 0.240, 0.285), vec3(0.105, 0.117, 0.145), dot(offset, offset));
    pixel = mix(vec4(studio, 1.0), plain, is_plain);
}
