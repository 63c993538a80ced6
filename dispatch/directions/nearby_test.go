package directions_test

import (
	"slices"
	"testing"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/directions"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

func TestNearbyHasALongStreetWhoseEndsAreBothFar(t *testing.T) {
	g, err := roads.New(sketch("-4000,100 4000,100 Bypass", "4000,100 1600,0 Far", "1600,0 1400,0 Near", "1600,0 0,1600 Across", "0,1600 0,2000 North"))
	if err != nil {
		t.Fatal(err)
	}
	var names []string
	for _, street := range directions.Nearby(g, contracts.Point{25, 60}).Streets {
		names = append(names, street.Name)
	}
	if want := []string{"Bypass", "Near", "Across"}; !slices.Equal(names, want) {
		t.Errorf("got %v, want %v", names, want)
	}
}
