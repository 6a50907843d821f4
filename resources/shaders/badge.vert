// A finger's number on a disc that faces the eye.
layout(location = 0) in vec4 disc;   // Its middle and its radius
layout(location = 1) in vec4 label;  // Its colour and its place in the row of glyphs

uniform vec2 pixel_size;  // In clip space

out vec2 corner;
flat out vec4 colour_glyph;

void main() {
    corner = vec2(gl_VertexID % 2, gl_VertexID / 2) * 2.0 - 1.0;
    gl_Position = to_screen * vec4(disc.xyz, 1.0);
    float radius = max(disc.w / (distance(eye.xyz, disc.xyz) * eye.w), 7.5);
    gl_Position.xy += corner * radius * pixel_size * gl_Position.w;
    colour_glyph = label;
}
