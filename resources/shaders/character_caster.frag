#include "caster.frag"
