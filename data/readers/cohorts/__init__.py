"""Tables of births by marriage cohort."""
