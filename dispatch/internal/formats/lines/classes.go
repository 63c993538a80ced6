package lines

import (
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/arcfleet/arcfleet/dispatch/internal/formats/value"
)

var (
	notForLorries = regexp.MustCompile(`^(walkway|sidewalk|footway|footpath|path|trail|pedestrian|stair|steps|stepstreet|boardwalk|cycleway|` +
		`cyclepath|bikepath|bikeway|bridleway|beach|mall|ferry|rail|proposed|paperstreet|unbuilt|sentier|escalier|pistecyclable|fußweg|radweg)`)
	notForServing = regexp.MustCompile(`^(freeway|motorway|interstate|expressway|ramp|sliproad|autoroute|bretelle|autobahn)`)
	classField    = regexp.MustCompile(`type|class|categ|kind|function|hierarchy|nature|status|featurecode|klasse`)
	// In these, "Path" and "Trail" are parts of ordinary streets' names.
	suffixes = strings.Fields("st ave rd dr ln ct avenue lane court")
)

// suggestFilters warns of footways and motorways that are served, going by a field that looks like a class of road.
func (b *builder) suggestFilters() {
	const mostChecks = 16
	checked := 0
	for _, name := range b.names {
		counts := b.counts[name]
		if b.has("highway") || b.consulted[name] || len(counts) > fewValues || !classField.MatchString(value.Key(name)) {
			continue
		}
		values := slices.Sorted(maps.Keys(counts))
		if slices.ContainsFunc(values, func(s string) bool { return slices.Contains(suffixes, value.Key(s)) }) {
			continue
		}
		for _, kind := range []struct {
			words            *regexp.Regexp
			what, verb, flag string
		}{{notForLorries, "ways that lorries cannot drive", "driven", "drive-where"}, {notForServing, "motorways", "served", "serve-where"}} {
			found := slices.DeleteFunc(slices.Clone(values), func(s string) bool { return !kind.words.MatchString(value.Key(s)) })
			if len(found) == 0 {
				continue
			}
			if checked++; checked > mostChecks {
				return
			}
			count := 0
			for _, s := range b.streets {
				if slices.Contains(found, clean(s.feature.Property(name))) && (s.Required || kind.verb == "driven") {
					count++
				}
			}
			if count > 0 {
				b.warn("%d lines that seem to be %s are %s: --%s '%.40s!=%.200s' stops that", count, kind.what, kind.verb, kind.flag, name, strings.Join(found, ","))
			}
		}
	}
}
