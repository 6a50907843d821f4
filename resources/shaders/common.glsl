// Put before every shader. Lengths are millimetres in the world; light is added up in linear colour.
layout(std140) uniform Stage {
    mat4 to_screen;
    mat4 to_shadow;
    vec4 eye;        // w: the millimetres that a pixel covers, for each millimetre of distance
    vec4 key_light;  // Directions toward the lights. w: the share of the shadow map that a millimetre covers
    vec4 fill_light;
    vec4 rim_light;
    vec4 sky;
};

const vec3 KEY_COLOUR = vec3(0.80, 0.78, 0.74);
const vec3 FILL_COLOUR = vec3(0.22, 0.215, 0.22);

// A square stands in for the sRGB curve: a software renderer pays dearly for powers.
vec3 to_linear(vec3 colour) { return colour * colour; }

vec3 to_display(vec3 light) {
    vec3 over = max(light - 0.7, 0.0);
    return sqrt(light - over + over / (1.0 + 3.3 * over));
}

// Schlick's stand-in for pow(cosine, sharpness), squared to shorten its tail.
float highlight(float cosine, float sharpness) {
    float c = max(cosine, 0.0);
    float lobe = c / (sharpness - sharpness * c + c);
    return lobe * lobe;
}

vec3 ambient(vec3 normal) {
    return mix(vec3(0.17, 0.145, 0.13), vec3(0.27, 0.285, 0.31), 0.5 + 0.5 * dot(normal, sky.xyz));
}

// The share of the surroundings that a sphere hides from a point of a surface.
float hidden_by(vec4 sphere, vec3 point, vec3 normal) {
    vec3 toward = sphere.xyz - point;
    float nearness = inversesqrt(dot(toward, toward) + 0.01);
    float size = min(sphere.w * nearness, 1.0);
    return max(dot(toward, normal) * nearness, 0.0) * size * size;
}
