"""The pianist's hands, after Kim. The left hand is posed as a right hand on a mirrored keyboard."""
