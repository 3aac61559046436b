"""Error rates too low for plain simulation, by importance sampling and splitting."""
