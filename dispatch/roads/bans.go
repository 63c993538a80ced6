package roads

// history is the part of a vehicle's recent driving that bans care about: the longest run of its last
// arcs that begins some ban. A history of one arc has that arc's number. Longer ones come after them.
type history int32

// bans recognises banned sequences of arcs as they are driven. It is an Aho-Corasick automaton.
type bans struct {
	arcs   int
	longer []longHistory
	next   map[historyStep]history
	// longest is the number of arcs in the longest ban.
	longest int
}

type historyStep struct {
	from history
	arc  Arc
}

type longHistory struct {
	last Arc
	// shorter is the longest other history that this one ends with.
	shorter history
	banned  bool
}

func newBans(arcs int, banned [][]Arc) bans {
	b := bans{arcs: arcs, next: map[historyStep]history{}}
	reached := make([]history, len(banned))
	for i, ban := range banned {
		reached[i], b.longest = history(ban[0]), max(b.longest, len(ban))
	}
	// All bans advance together, so that every shorter history is complete before a longer one refers to it.
	for depth := 1; depth < b.longest; depth++ {
		for i, ban := range banned {
			if depth < len(ban) {
				reached[i] = b.extend(reached[i], ban[depth])
				if depth == len(ban)-1 {
					b.long(reached[i]).banned = true
				}
			}
		}
	}
	return b
}

func (b *bans) extend(h history, a Arc) history {
	if known, ok := b.next[historyStep{h, a}]; ok {
		return known
	}
	shorter := history(a)
	if long := b.long(h); long != nil {
		shorter = b.after(long.shorter, a)
	}
	b.next[historyStep{h, a}] = history(b.histories())
	b.longer = append(b.longer, longHistory{last: a, shorter: shorter, banned: b.banned(shorter)})
	return history(b.histories() - 1)
}

func (b *bans) histories() int { return b.arcs + len(b.longer) }

// long is nil for a history of one arc.
func (b *bans) long(h history) *longHistory {
	if int(h) < b.arcs {
		return nil
	}
	return &b.longer[int(h)-b.arcs]
}

// after is the history once one more arc has been driven.
func (b *bans) after(h history, a Arc) history {
	for {
		if next, ok := b.next[historyStep{h, a}]; ok {
			return next
		}
		long := b.long(h)
		if long == nil {
			return history(a)
		}
		h = long.shorter
	}
}

// banned reports whether a history ends with a whole ban.
func (b *bans) banned(h history) bool {
	long := b.long(h)
	return long != nil && long.banned
}

func (b *bans) last(h history) Arc {
	if long := b.long(h); long != nil {
		return long.last
	}
	return Arc(h)
}
