// Package input finds the networks and journals in the folders that a user names.
package input

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// JournalExtension ends the name of a journal file.
const JournalExtension = ".jsonl"

// IsFolder reports whether path is an existing folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// IsJournalName reports whether a path is named like a journal, gzipped or not.
func IsJournalName(path string) bool {
	return strings.HasSuffix(strings.TrimSuffix(strings.ToLower(path), ".gz"), JournalExtension)
}

// Journals lists the journals in a folder and below it. A file is returned as it is.
func Journals(root string) (found []string, err error) {
	if !IsFolder(root) {
		return []string{root}, nil
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && IsJournalName(path) && !strings.HasPrefix(entry.Name(), ".") {
			found = append(found, filepath.Join(root, path))
		}
		return err
	})
	if err == nil && len(found) == 0 {
		err = fmt.Errorf("%s holds no %s file: arcfleet export writes them", root, JournalExtension)
	}
	return found, err
}

// isCompanion reports whether a name in lower case is that of a Shapefile's index, table or the like.
func isCompanion(name string, folder []os.DirEntry) bool {
	stem := strings.TrimSuffix(strings.TrimSuffix(name, filepath.Ext(name)), ".shp")
	return slices.Contains([]string{".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".xml"}, filepath.Ext(name)) &&
		slices.ContainsFunc(folder, func(e os.DirEntry) bool { return strings.EqualFold(e.Name(), stem+".shp") })
}

// Networks replaces each folder among args with the files in it, leaving out hidden files,
// READMEs, Markdown and the files that go with a .shp. It refuses a folder that is also out, where the results go.
func Networks(args []string, out string) (paths []string, err error) {
	for _, arg := range args {
		info, err := os.Stat(arg)
		if err != nil || !info.IsDir() {
			paths = append(paths, arg) // the reader says what is wrong with it
			continue
		}
		if other, err := os.Stat(out); err == nil && os.SameFile(info, other) {
			return nil, fmt.Errorf("--out: %s is also an input: choose another folder", out)
		}
		entries, err := os.ReadDir(arg)
		if err != nil {
			return nil, err
		}
		before := len(paths)
		for _, entry := range entries {
			name := strings.ToLower(entry.Name())
			if !entry.IsDir() && !strings.HasPrefix(name, ".") && !strings.HasPrefix(name, "readme") && filepath.Ext(name) != ".md" && !isCompanion(name, entries) {
				paths = append(paths, filepath.Join(arg, entry.Name()))
			}
		}
		if len(paths) == before {
			return nil, fmt.Errorf("%s has no network files", arg)
		}
	}
	return paths, nil
}
