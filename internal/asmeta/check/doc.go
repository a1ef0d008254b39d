// Package check loads an AsmetaL model with its imports, resolves its names and checks its types.
//
// It goes through the files with each after those that it imports, and records in the tree the function, macro,
// variable or domain that each name stands for. Among overloads it takes the one at the least distance from the
// arguments. The functions that ASMETA computes itself have signatures here, and need no file.
package check
