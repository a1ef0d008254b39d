package separation

// A level says which lemmas are tried. The fewer there are, the fewer hold in the samples by chance.
type level struct {
	// cost, variables and cover bound a cube, the last by its patterns. Exotic is the further cost of each such fact.
	cost, exotic, variables, cover int
	// samples is how many states an instance gets, and work bounds one pass of a separator.
	samples, work int
}

var levels = []level{
	{19, 0, 5, 2, 4_000, 2e7},
	{26, 8, 6, 3, 12_000, 5e7},
	{33, 14, 7, 3, 36_000, 1e8},
	{28, 0, 7, 3, 60_000, 2e8},
	{42, 10, 8, 4, 120_000, 1e9},
}
