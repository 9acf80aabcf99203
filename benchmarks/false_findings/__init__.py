"""How often JS finds mediation where there is none, in designs outside the paper's model."""
