"""A signer's trunk, head and arms. The origin is midway between the shoulders, y is up and z is forward."""
