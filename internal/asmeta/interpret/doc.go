// Package interpret runs the rules of an AsmetaL model on constants, as ASMETA's simulator does. It needs no
// machine, so it also runs what has no translation: extend, while, and locations that hold any collection.
package interpret
