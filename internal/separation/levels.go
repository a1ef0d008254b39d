package separation

// A level says which lemmas are tried. The fewer there are, the fewer hold in the samples by chance.
type level struct {
	// cost, variables and cover bound a cube, the last by its patterns. Exotic is the further cost of each such fact.
	cost, exotic, variables, cover int
	// samples is how many states an instance gets, as far as sampling allows. Work bounds one pass of a separator.
	samples, sampling, work int
}

var levels = []level{
	{18, 0, 5, 2, 6_000, 6e7, 2e7},
	{25, 8, 6, 3, 20_000, 2e8, 5e7},
	{31, 12, 7, 3, 50_000, 5e8, 1e8},
	{27, 0, 7, 3, 80_000, 1e9, 2e8},
	{40, 10, 8, 4, 150_000, 2e9, 1e9},
}
