in vec2 place;

out vec4 pixel;

void main() {
    vec2 offset = place * vec2(0.6, 0.55) + vec2(0.0, 0.15);
    pixel = vec4(mix(vec3(0.215, 0.240, 0.285), vec3(0.105, 0.117, 0.145), dot(offset, offset)), 1.0);
}
