uniform sampler2DShadow shadow_map;

// The share of the key light that reaches a place of the shadow map, with an edge `blur` mm wide.
float sunlit(vec3 place, float blur) {
#if defined(FINE) && defined(FRAGMENT)
    const int TAPS = 12;
    float angle = 6.2832 * fract(52.983 * fract(dot(gl_FragCoord.xy, vec2(0.067111, 0.005837))));
    vec2 spoke = vec2(cos(angle), sin(angle)) * blur * key_light.w;
    const mat2 GOLDEN_TURN = mat2(-0.737369, 0.675490, -0.675490, -0.737369);
    float light = 0.0;
    for (int tap = 0; tap < TAPS; tap++) {
        float reach = sqrt((float(tap) + 0.5) / float(TAPS));
        light += texture(shadow_map, place + vec3(spoke * reach, -0.3 * reach * blur * key_light.w));
        spoke = GOLDEN_TURN * spoke;
    }
    return light / float(TAPS);
#else
    return textureLod(shadow_map, place, 0.0);
#endif
}

vec3 shadow_place(vec3 position) { return (to_shadow * vec4(position, 1.0)).xyz; }
