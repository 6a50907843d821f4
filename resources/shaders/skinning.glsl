// Dual quaternions turn the skin round a joint; blended matrices would pull it in and flatten the knuckles.
layout(location = 0) in vec4 bind_position;  // w: its slack
layout(location = 1) in vec4 joints;
layout(location = 2) in vec4 weights;

uniform vec4 turns[MAX_JOINTS];
uniform vec4 shifts[MAX_JOINTS];
uniform vec3 thumb_base;

vec3 rotate(vec4 turn, vec3 vector) {
    return vector + 2.0 * cross(turn.xyz, cross(turn.xyz, vector) + turn.w * vector);
}

vec3 skinned(out vec4 turn) {
    ivec4 j = ivec4(joints);
    turn = mat4(turns[j.x], turns[j.y], turns[j.z], turns[j.w]) * weights;
    vec4 shift = mat4(shifts[j.x], shifts[j.y], shifts[j.z], shifts[j.w]) * weights;
    float agreement = dot(turn, turn), scale = inversesqrt(agreement);
    turn *= scale;
    shift *= scale;
    vec3 move = 2.0 * (turn.w * shift.xyz - shift.w * turn.xyz + cross(turn.xyz, shift.xyz));
    return mix(rotate(turn, bind_position.xyz) + move, thumb_base, 5.5 * bind_position.w * (1.0 - agreement));
}
