"""The skeleton, its kinematics and skin, and models of natural posture."""
