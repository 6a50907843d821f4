// Wood, ivory and metal are lit pixel by pixel when FINE, and otherwise vertex by vertex.
// `finish` is gloss, metal and grain. `sun` is the share of the key light that arrives.
vec3 lit_solid(vec3 position, vec3 normal, vec3 albedo, vec3 finish, float sun) {
    vec3 view = normalize(eye.xyz - position);
    float shadow = 0.04 + 0.96 * sun;
    vec3 key = 1.15 * KEY_COLOUR * shadow * max(dot(normal, key_light.xyz), 0.0);
    vec3 diffuse = key + 0.85 * (ambient(normal) + FILL_COLOUR * max(dot(normal, fill_light.xyz), 0.0));

    float facing = max(dot(normal, view), 0.0);
    float edge = (1.0 - facing) * (1.0 - facing);
    float above = 0.5 + 0.5 * dot(2.0 * facing * normal - view, key_light.xyz);
    float glint = highlight(dot(normal, normalize(key_light.xyz + view)), 6.0 + 50.0 * finish.x) * shadow;
    float shine = finish.x * (0.16 * glint + (0.02 + 0.16 * edge * edge) * above);
    vec3 metal = albedo * (0.22 + 0.75 * above * above * shadow + glint);
    return mix(albedo * diffuse + shine, metal, finish.y);
}
