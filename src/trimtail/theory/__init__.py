"""The paper's asymptotic formulas."""
