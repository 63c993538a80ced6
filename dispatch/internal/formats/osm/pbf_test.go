package osm

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	pb "github.com/qedus/osmpbf/OSMPBF"
	"google.golang.org/protobuf/proto"
)

// town is a street through two dense nodes, the second a bollard, to a plain one.
func town() *pb.PrimitiveBlock {
	return &pb.PrimitiveBlock{
		Stringtable: &pb.StringTable{S: []string{"", "highway", "residential", "oneway", "-1", "barrier", "bollard"}},
		Granularity: new(int32(1000)),
		LonOffset:   new(int64(1e6)),
		Primitivegroup: []*pb.PrimitiveGroup{
			{Dense: &pb.DenseNodes{Id: []int64{1, 1}, Lon: []int64{0, 1000}, Lat: []int64{0, 0}, KeysVals: []int32{0, 5, 6, 0}}},
			{Nodes: []*pb.Node{{Id: new(int64(3)), Lon: new(int64(2000)), Lat: new(int64(0))}}},
			{Ways: []*pb.Way{{Id: new(int64(9)), Keys: []uint32{1, 3}, Vals: []uint32{2, 4}, Refs: []int64{1, 1, 1}}}},
		},
	}
}

func marshal(tb testing.TB, m proto.Message) []byte {
	tb.Helper()
	data, err := proto.Marshal(m)
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

func raw(data []byte) *pb.Blob { return &pb.Blob{Data: &pb.Blob_Raw{Raw: data}} }

func zipped(tb testing.TB, data []byte) *pb.Blob {
	tb.Helper()
	var out bytes.Buffer
	w := zlib.NewWriter(&out)
	if _, err := w.Write(data); err != nil || w.Close() != nil {
		tb.Fatal("compressing:", err)
	}
	return &pb.Blob{RawSize: new(int32(len(data))), Data: &pb.Blob_ZlibData{ZlibData: out.Bytes()}}
}

func framed(tb testing.TB, kind string, blob *pb.Blob) []byte {
	body := marshal(tb, blob)
	header := marshal(tb, &pb.BlobHeader{Type: &kind, Datasize: new(int32(len(body)))})
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(header))), header, body)
}

func pbfHeader(tb testing.TB, features ...string) []byte {
	return framed(tb, "OSMHeader", raw(marshal(tb, &pb.HeaderBlock{RequiredFeatures: features})))
}

func pbfFile(tb testing.TB, blobs ...*pb.Blob) []byte {
	content := pbfHeader(tb, "OsmSchema-V0.6", "DenseNodes")
	for _, blob := range blobs {
		content = append(content, framed(tb, "OSMData", blob)...)
	}
	return content
}

func TestPBFGivesTheSameAsXML(t *testing.T) {
	want := parse(t, file(equator, `<node id="2"><tag k="barrier" v="bollard"/></node>`, wayXML(9, "1 2 3", "oneway=-1")))
	wantNote(t, want.Guessed, "barriers, at which streets end: 1 (such as node 2)")
	located := town()
	located.Primitivegroup[1].Nodes = nil
	w := located.Primitivegroup[2].Ways[0]
	w.Lon, w.Lat = []int64{0, 1000, 1000}, []int64{0, 0, 0}
	for name, blob := range map[string]*pb.Blob{
		"raw": raw(marshal(t, town())), "zlib": zipped(t, marshal(t, town())), "locations on ways": raw(marshal(t, located)),
	} {
		if diff := cmp.Diff(want, parse(t, pbfFile(t, blob))); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestBadPBFNamesTheCause(t *testing.T) {
	changed := func(change func(groups []*pb.PrimitiveGroup)) []byte {
		block := town()
		change(block.Primitivegroup)
		return pbfFile(t, raw(marshal(t, block)))
	}
	claiming := func(size int32) *pb.Blob {
		blob := zipped(t, marshal(t, town()))
		blob.RawSize = &size
		return blob
	}
	whole := pbfFile(t, zipped(t, marshal(t, town())))
	for want, content := range map[string][]byte{
		"cut short":                    whole[:len(whole)-1],
		"invalid checksum":             append(slices.Clone(whole[:len(whole)-1]), ^whole[len(whole)-1]),
		"differ in length":             changed(func(g []*pb.PrimitiveGroup) { g[0].Dense.Lat = nil }),
		"refers to string 99 of 7":     changed(func(g []*pb.PrimitiveGroup) { g[2].Ways[0].Vals[0] = 99 }),
		"its stated 10 bytes":          pbfFile(t, claiming(10)),
		"outside the limit":            pbfFile(t, claiming(maxBlockBytes+1)),
		"1024 MiB after decompression": pbfFile(t, slices.Repeat([]*pb.Blob{claiming(maxBlockBytes)}, 33)...),
		"limit of 1000000 items":       pbfFile(t, raw(bytes.Repeat([]byte{0x12, 0}, maxBlockItems+1))),
		"only zlib":                    pbfFile(t, &pb.Blob{Data: &pb.Blob_Lz4Data{Lz4Data: []byte{1}}}),
		"is a history":                 pbfHeader(t, "HistoricalInformation"),
	} {
		wantError(t, content, want)
	}
}

// FuzzBlock changes a block's content, which in a whole file hides behind sizes and a checksum.
func FuzzBlock(f *testing.F) {
	f.Add(marshal(f, town()))
	f.Fuzz(func(t *testing.T, block []byte) { checkErrorOrValid(t, pbfFile(t, raw(block))) })
}
