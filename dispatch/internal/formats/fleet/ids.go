package fleet

import (
	"cmp"
	"fmt"
	"hash/crc32"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/arcfleet/arcfleet/contracts"
)

// unspellable stands in an id for a name in another alphabet.
const unspellable = "vehicle"

var (
	notInID = regexp.MustCompile(`[^A-Za-z0-9_]+`)
	// These letters are not an ASCII letter with an accent.
	spelled = strings.NewReplacer("ß", "ss", "æ", "ae", "Æ", "Ae", "ø", "o", "Ø", "O", "ł", "l", "Ł", "L", "đ", "d", "Đ", "D", "œ", "oe", "ı", "i")
)

// deriveIDs gives an id to each vehicle that is listed under a name, such as "Truck 12", and keeps the name.
// No id depends on the order of the rows, since tokens and trackers are set up with it.
func (f *Fleet) deriveIDs() error {
	written, uses := map[string]bool{}, map[string]int{}
	var named []*Entry
	for i := range f.Entries {
		e := &f.Entries[i]
		e.Name = tidy(e.Name)
		switch e.ID = cmp.Or(tidy(e.ID), e.Name); {
		case e.ID == "":
			return fmt.Errorf("%s: id: is required, or a name", e.Where)
		case written[e.ID]:
			return fmt.Errorf("%s: id: %.80q is used twice", e.Where, e.ID)
		case contracts.CheckID("id", e.ID) == nil:
			uses[e.ID]++
		default:
			uses[idOf(e.ID)]++
			named = append(named, e)
		}
		written[e.ID] = true
	}
	for i, e := range named {
		name := e.ID
		if e.ID, e.Name = idOf(name), cmp.Or(e.Name, name); uses[e.ID] > 1 || e.ID == unspellable {
			e.ID += fmt.Sprintf("-%08x", crc32.ChecksumIEEE([]byte(name)))
		}
		if i == 0 {
			f.Guessed = append(f.Guessed, fmt.Sprintf("vehicles whose id is made from their name, for devices and the API: %d (%.40q is %s)", len(named), name, e.ID))
		}
	}
	return nil
}

func tidy(name string) string { return norm.NFC.String(strings.Join(strings.Fields(name), " ")) }

// idOf spells a name in the alphabet of ids, and leaves room for a suffix.
func idOf(name string) string {
	const longest = 48
	unaccented := strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFKD.String(spelled.Replace(name)))
	id := strings.Trim(notInID.ReplaceAllString(unaccented, "-"), "-")
	if id == "" || strings.ContainsFunc(name, unicode.IsLetter) && !strings.ContainsFunc(id, unicode.IsLetter) {
		id = unspellable + "-" + id
	}
	return strings.TrimRight(id[:min(len(id), longest)], "-")
}
