package source

import "path/filepath"

// Relative leads from a folder to a file, so that the two can be moved together. If no path does, it is absolute.
func Relative(folder, file string) string {
	from, _ := filepath.Abs(folder)
	to, _ := filepath.Abs(file)
	if path, err := filepath.Rel(from, to); err == nil {
		return filepath.ToSlash(path)
	}
	return to
}
