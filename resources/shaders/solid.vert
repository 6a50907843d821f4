layout(location = 0) in vec3 rest_position;
layout(location = 1) in vec3 rest_normal;
layout(location = 2) in vec3 colour;
layout(location = 3) in vec3 material;  // Gloss, metal, grain
layout(location = 4) in float part;

uniform vec4 parts[MAX_PARTS];  // The colour that a part is lit in, or black; then how far it is down

out vec3 position;
out vec3 surface_normal;
out vec3 albedo;
out vec3 finish;

void main() {
    vec4 state = parts[int(part)];
    position = rest_position - vec3(0.0, 0.0, state.w);
    gl_Position = to_screen * vec4(position, 1.0);
    surface_normal = rest_normal;
    bool lit = dot(state.rgb, state.rgb) > 0.0;
    albedo = to_linear(lit ? state.rgb * (0.72 + 0.3 * colour) : colour);
    finish = material;
}
