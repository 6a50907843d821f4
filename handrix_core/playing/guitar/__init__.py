"""The fretting hand: when each finger goes where, the pose of each grip, and the frames between."""
