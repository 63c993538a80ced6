package sqlite

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Column is a column that a table stores.
type Column struct {
	Name string
	// Key marks the INTEGER PRIMARY KEY.
	Key      bool
	integer  bool
	fallback Value
}

var sqlToken = regexp.MustCompile(`(?s)--[^\n]*|/\*.*?\*/|"(?:[^"]|"")*"|'(?:[^']|'')*'|` + "`[^`]*`" + `|\[[^\]]*\]|[(),]|[^\s(),"'\[]+`)

// parseColumns finds the columns in a CREATE TABLE statement, the only place where the file names them.
func parseColumns(sql string) (columns []Column, err error) {
	const maxBytes, maxColumns = 1 << 20, 2000
	var words []string
	depth := 0
	for _, token := range sqlToken.FindAllString(sql[:min(len(sql), maxBytes)], -1) {
		switch {
		case strings.HasPrefix(token, "--") || strings.HasPrefix(token, "/*"):
		case token == "(":
			depth++
		case depth == 1 && (token == "," || token == ")") && len(words) > 0 && len(columns) < maxColumns:
			if columns, words = define(columns, words), nil; token == ")" {
				return columns, nil
			}
		case token == ")":
			depth--
		case depth == 1 || depth > 1 && len(words) > 0 && strings.EqualFold(words[len(words)-1], "KEY"):
			words = append(words, token)
		}
	}
	return nil, errors.New("the database is damaged: a table's columns cannot be read")
}

// define applies one definition in the list: a column's, or a constraint on the table.
func define(columns []Column, words []string) []Column {
	after := func(keyword string) (string, bool) {
		i := slices.IndexFunc(words, func(word string) bool { return strings.EqualFold(word, keyword) })
		if i < 0 || i+1 == len(words) {
			return "", i >= 0
		}
		return words[i+1], true
	}
	_, primary := after("PRIMARY")
	if slices.Contains([]string{"CONSTRAINT", "PRIMARY", "UNIQUE", "CHECK", "FOREIGN"}, strings.ToUpper(words[0])) {
		key, _ := after("KEY")
		for i, c := range columns {
			columns[i].Key = c.Key || primary && c.integer && strings.EqualFold(c.Name, unquote(key))
		}
		return columns
	}
	_, generated := after("AS")
	if _, stored := after("STORED"); generated && !stored {
		return columns
	}
	c := Column{Name: unquote(words[0]), integer: len(words) > 1 && strings.EqualFold(words[1], "INTEGER")}
	c.Key = primary && c.integer
	literal, _ := after("DEFAULT")
	if _, err := strconv.ParseFloat(literal, 64); err == nil || strings.HasPrefix(literal, "'") {
		c.fallback = Value{Text: []byte(unquote(literal)), Numeric: err == nil}
	} else if strings.EqualFold(literal, "TRUE") || strings.EqualFold(literal, "FALSE") {
		c.fallback = Value{Text: []byte(strings.ToLower(literal))}
	}
	return append(columns, c)
}

func unquote(word string) string {
	if len(word) < 2 || !strings.ContainsAny(word[:1], "\"'`[") {
		return word
	}
	return strings.ReplaceAll(word[1:len(word)-1], word[:1]+word[:1], word[:1])
}
