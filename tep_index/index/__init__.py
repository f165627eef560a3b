"""DEP and spawning curves to total egg production (TEP), its intervals and its indicators."""
