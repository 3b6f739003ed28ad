"""Speed, memory and statistical coverage, measured on seeded inputs. `make bench` runs them all."""
