package separation

// A level says which lemmas are tried. The fewer there are, the fewer hold in the samples by chance.
type level struct {
	// cost, variables and cover bound a cube, the last by its patterns.
	cost, variables, cover int
	// samples is how many states an instance gets, and work bounds one pass of a separator.
	samples, work int
}

var levels = []level{
	{19, 5, 2, 3_000, 2e7},
	{26, 6, 3, 10_000, 5e7},
	{32, 7, 3, 30_000, 2e8},
	{40, 8, 4, 100_000, 1e9},
}
