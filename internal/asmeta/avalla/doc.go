// Package avalla loads Avalla scenarios, writes out their blocks, and plays them on the interpreter.
package avalla
