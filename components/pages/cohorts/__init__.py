"""More children, or the same children sooner? Fertility by marriage cohort."""
