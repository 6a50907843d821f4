// One straight piece of a string, as a ribbon that faces the eye and is never thinner than a pixel or two.
layout(location = 0) in vec4 start;  // w: the string's radius
layout(location = 1) in vec4 end;    // w: how far its glow reaches
layout(location = 2) in vec3 string_colour;

out vec3 position;
out vec4 profile;  // The distance from the middle, the radius, the glow's reach and a pixel, in millimetres
out vec3 colour;

void main() {
    position = gl_VertexID < 2 ? start.xyz : end.xyz;
    vec3 toward = eye.xyz - position;
    float pixel = length(toward) * eye.w;
    float offset = (max(start.w, end.w) + pixel) * (gl_VertexID % 2 == 0 ? -1.0 : 1.0);
    position += offset * normalize(cross(end.xyz - start.xyz, toward)) + normalize(toward) * max(start.w, end.w);
    gl_Position = to_screen * vec4(position, 1.0);
    profile = vec4(offset, start.w, end.w, pixel);
    colour = string_colour;
}
