"""The paper's operators: dense genes, crossovers and blocks."""
