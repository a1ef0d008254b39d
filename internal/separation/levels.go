package separation

// A level says which lemmas are tried. The fewer there are, the fewer hold in the samples by chance.
type level struct {
	// cost, variables and cover bound a cube, the last by its patterns. Exotic is the further cost of each such fact.
	cost, exotic, variables, cover int
	// work bounds one pass of a separator.
	work int
}

// levels rises in cost, but for one that makes exotic facts as cheap as any.
var levels = []level{
	{18, 0, 5, 2, 2e7},
	{25, 8, 6, 3, 5e7},
	{31, 12, 7, 3, 1e8},
	{27, 0, 7, 3, 2e8},
	{40, 10, 8, 4, 1e9},
}
