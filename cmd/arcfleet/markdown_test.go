package main

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

type markdownPage struct {
	links, anchors []string
	// blocks has the text of the fenced code blocks, by language.
	blocks map[string][]string
}

// notInAnchor matches what GitHub drops from a heading to make its anchor.
var notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

func parseMarkdown(source []byte) markdownPage {
	page := markdownPage{blocks: map[string][]string{}}
	repeats := map[string]int{}
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) { // it returns no error
		if !entering {
			return ast.WalkContinue, nil
		}
		switch node := node.(type) {
		case *ast.Link:
			page.links = append(page.links, string(node.Destination))
		case *ast.Image:
			page.links = append(page.links, string(node.Destination))
		case *ast.FencedCodeBlock:
			language := string(node.Language(source))
			page.blocks[language] = append(page.blocks[language], string(node.Lines().Value(source)))
		case *ast.Heading:
			anchor := strings.ToLower(string(node.Lines().Value(source)))
			anchor = strings.ReplaceAll(notInAnchor.ReplaceAllString(anchor, ""), " ", "-")
			if repeats[anchor]++; repeats[anchor] > 1 {
				anchor += fmt.Sprint("-", repeats[anchor]-1)
			}
			page.anchors = append(page.anchors, anchor)
		}
		return ast.WalkContinue, nil
	})
	return page
}
