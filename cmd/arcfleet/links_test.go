package main

import (
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"testing"
	"testing/fstest"
)

func TestLinksInTheManualResolve(t *testing.T) {
	for _, fault := range brokenLinks(t, os.DirFS("../..")) {
		t.Error(fault)
	}
}

func TestBrokenLinksAreFound(t *testing.T) {
	got := brokenLinks(t, fstest.MapFS{
		"README.md":   {Data: []byte("[a](docs/a.md#the-drivers---map-flag) [b](docs/a.md#gone) ![c](c.png) `[d](d.md)`")},
		"docs/a.md":   {Data: []byte("# The driver's `--map` flag\n\n| x |\n| - |\n| [up](../README.md) [e](e.md) |\n")},
		"deploy/f.go": {Data: []byte("// See docs/a.md and docs/old.md.")},
	})
	want := []string{
		"README.md: docs/a.md has no heading #gone", "README.md: there is no c.png",
		"deploy/f.go: there is no docs/old.md", "docs/a.md: there is no docs/e.md",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// mentionedPage matches a page of the manual as comments, help texts and deployment files name it.
var mentionedPage = regexp.MustCompile(`\bdocs/[\w/-]+\.(md|png)(#[\w-]+)?`)

// brokenLinks checks the links of every Markdown file, and the pages that other source files mention.
func brokenLinks(t *testing.T, files fs.FS) (faults []string) {
	t.Helper()
	read := func(name string) []byte {
		data, err := fs.ReadFile(files, name)
		if err != nil {
			t.Fatal(err)
		}
		return data
	}
	check := func(from, folder, link string) {
		u, err := url.Parse(link)
		if err != nil {
			faults = append(faults, fmt.Sprintf("%s: %v", from, err))
			return
		}
		if u.IsAbs() {
			return
		}
		target := from
		if u.Path != "" {
			target = path.Join(folder, u.Path)
		}
		if _, err := fs.Stat(files, target); err != nil {
			faults = append(faults, fmt.Sprintf("%s: there is no %s", from, target))
		} else if u.Fragment != "" && path.Ext(target) == ".md" && !slices.Contains(parseMarkdown(read(target)).anchors, u.Fragment) {
			faults = append(faults, fmt.Sprintf("%s: %s has no heading #%s", from, target, u.Fragment))
		}
	}
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", ".tools", "node_modules", "dist"}, entry.Name()):
			return fs.SkipDir
		case path.Ext(name) == ".md":
			for _, link := range parseMarkdown(read(name)).links {
				check(name, path.Dir(name), link)
			}
		case entry.Name() == "links_test.go": // its examples name pages that do not exist
		case slices.Contains([]string{".go", ".js", ".html", ".json", ".yml", ".yaml", ".conf", ".service", ".sh"}, path.Ext(name)):
			for _, link := range mentionedPage.FindAll(read(name), -1) {
				check(name, ".", string(link))
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return faults
}
