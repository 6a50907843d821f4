// Blended matrices, as glTF has it, so that a character looks here as it will in other programs.
layout(location = 0) in vec3 bind_position;
layout(location = 1) in vec4 joints;
layout(location = 2) in vec4 weights;
layout(location = 3) in vec3 raising;
layout(location = 4) in vec3 furrowing;

uniform sampler2D joint_map;  // Three texels a joint: the rows of its matrix
uniform float brows;

mat3x4 joint_matrix(float joint) {
    ivec2 at = ivec2(int(joint) % JOINTS_ACROSS * 3, int(joint) / JOINTS_ACROSS);
    return mat3x4(texelFetch(joint_map, at, 0), texelFetch(joint_map, at + ivec2(1, 0), 0), texelFetch(joint_map, at + ivec2(2, 0), 0));
}

vec3 skinned(out mat3x4 matrix) {
    matrix = weights.x * joint_matrix(joints.x) + weights.y * joint_matrix(joints.y)
        + weights.z * joint_matrix(joints.z) + weights.w * joint_matrix(joints.w);
    return vec4(bind_position + max(brows, 0.0) * raising + max(-brows, 0.0) * furrowing, 1.0) * matrix;
}
