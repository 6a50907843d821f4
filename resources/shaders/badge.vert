// A finger's number on a disc that faces the eye.
layout(location = 0) in vec4 disc;   // Its middle and its radius
layout(location = 1) in vec4 label;  // Its colour and its place in the row of glyphs

uniform vec2 pixel_size;  // In clip space

// It floats this far in front of its finger, so that only what is well in front hides it.
const float LIFT = 36.0;
const float LEAST_PIXELS = 7.5;

out vec2 corner;
flat out vec4 colour_glyph;

void main() {
    corner = vec2(gl_VertexID % 2, gl_VertexID / 2) * 2.0 - 1.0;
    vec3 toward = eye.xyz - disc.xyz;
    gl_Position = to_screen * vec4(disc.xyz + LIFT * normalize(toward), 1.0);
    float radius = max(disc.w / (length(toward) * eye.w), LEAST_PIXELS);
    gl_Position.xy += corner * radius * pixel_size * gl_Position.w;
    colour_glyph = label;
}
