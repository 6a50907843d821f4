uniform sampler2D glyph_map;

in vec2 corner;
flat in vec4 colour_glyph;

out vec4 pixel;

void main() {
    float away = length(corner), soft = 1.2 * fwidth(corner.x);
    vec2 place = 0.5 + 0.5 * corner;
    float glyph = texture(glyph_map, vec2((colour_glyph.w + place.x) / float(GLYPH_COUNT), place.y)).r;
    float ink = max(glyph, 0.7 * smoothstep(0.9 - soft, 0.9, away));
    pixel = vec4(mix(colour_glyph.rgb, vec3(0.06), ink), smoothstep(1.0, 1.0 - soft, away));
}
