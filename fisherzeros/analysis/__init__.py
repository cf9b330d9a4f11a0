"""What is computed from models and zeros: checks, thermodynamics, densities and scaling."""
