// Package syntax holds the trees of AsmetaL models and Avalla scenarios, and parses them by recursive descent.
// The parser stops at the first error. It leaves open what a name refers to; package check fills that in.
package syntax
