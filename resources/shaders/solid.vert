#include "shadow.glsl"
#include "solid_light.glsl"

layout(location = 0) in vec3 rest_position;
layout(location = 1) in vec3 rest_normal;
layout(location = 2) in vec3 colour;
layout(location = 3) in vec3 material;
layout(location = 4) in float part;

uniform vec4 parts[MAX_PARTS];  // The colour that a part is lit in, or black; then how far it is down

out vec3 in_shadow_map;
out vec3 fibre;  // The place in the grain, and its strength
#ifdef FINE
out vec3 position;
out vec3 normal;
out vec3 albedo;
out vec3 finish;
#else
out vec4 shade;  // The colour in full light, and the share of it that is left in shadow
#endif

void main() {
    vec4 state = parts[int(part)];
    vec3 point = rest_position - vec3(0.0, 0.0, state.w);
    gl_Position = to_screen * vec4(point, 1.0);
    vec3 paint = to_linear(state.rgb == vec3(0.0) ? colour : state.rgb * (0.72 + 0.3 * colour));
    in_shadow_map = shadow_place(point);
    fibre = vec3(point.x / 2600.0, (point.y + 0.7 * point.z) / 110.0, material.z);
#ifdef FINE
    position = point;
    normal = rest_normal;
    albedo = paint;
    finish = material;
#else
    vec3 bright = to_display(lit_solid(point, rest_normal, paint, material, 1.0));
    shade = vec4(bright, to_display(lit_solid(point, rest_normal, paint, material, 0.0)).g / bright.g);
#endif
}
