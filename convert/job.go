// Package convert turns the products of PDS3 volumes into STAC items and hands
// them to a [Sink], such as the static tree of package stacout.
package convert

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pds3stac/pds3stac/diag"
	"github.com/pds3stac/pds3stac/internal/archive/check"
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/raster"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/version"
	"github.com/pds3stac/pds3stac/internal/catalog/field"
	"github.com/pds3stac/pds3stac/internal/mapping/config"
	"github.com/pds3stac/pds3stac/internal/mapping/pipeline"
	"github.com/pds3stac/pds3stac/internal/storage/bundle"
	"github.com/pds3stac/pds3stac/internal/storage/remote"
	"github.com/pds3stac/pds3stac/schemas"
	"github.com/pds3stac/pds3stac/stac"
)

// Options say how a [Job] converts. The zero value suits most archives.
type Options struct {
	Config      string            // a configuration file
	ConfigText  []byte            // the configuration itself; Config, if given, is then only its name
	Profile     string            // a profile's name or file, overriding the configuration's
	STACVersion string            // overrides the profile's
	Defaults    map[string]string // by keyword, for products that lack it
	Tables      []string          // further tables to join: PDS3 labels, CSV files, or folders of them
	AllKeywords bool              // keeps every keyword and column as a pds3: property

	// AssetBase is the URL at which the paths are published. {volume},
	// {volume_lower} and {folder} in it stand for a product's volume.
	AssetBase string
	// LocalBrowse leaves the hrefs of the browse images on disk relative in
	// spite of AssetBase, for a sink that copies them. A sink with the method
	// CopiesBrowse() bool, such as a stacout.Tree, is asked instead.
	LocalBrowse bool
	// PathCase is "lower" or "upper" for the letter case of the hrefs that are made
	// from index rows alone, or "" for the rows' own.
	PathCase string
	// Checksum is "archive" (the default) for the volume's own tables, "md5"
	// or "sha256" to hash the files, or "none".
	Checksum string
	// Thumbnails makes a picture of each product that has no small postcard, and
	// one for each collection. The sink must be a [PictureSink].
	Thumbnails bool
	// AsOf is the time at which proprietary periods are judged. The zero value stands
	// for the start of each run.
	AsOf time.Time

	// Part, from 1 to Parts, takes a stable share of the volumes.
	Part, Parts int

	Output         string // a folder not to read, though it may lie in a volume
	FollowSymlinks bool   // also those that leave a volume
	Workers        int    // 0 for one a core, and at least 8

	// Rate is the most requests a second to one host, or 0 for no limit. A host is
	// sent as many at once as there are Workers, or 8 if that is 0.
	Rate float64
	// Traffic is told how many requests have been sent and how many bytes received
	// so far. It is called from several goroutines at once.
	Traffic func(requests, bytes int64)

	Report diag.Reporter
	// Progress is told how many of a volume's products are done. The total is
	// an estimate.
	Progress func(volume string, done, total int)
}

// A Job is a conversion that is ready to run.
type Job struct {
	options   Options
	paths     []string
	config    *config.Config
	validator *schemas.Validator
	network   *remote.Network
	bundles   *bundle.Opener
	discovery volume.Options
	volumes   []*volume.Volume
	several   bool // volumes were found, counting those of other parts
}

// Counts say what became of the products. A sink may yet find that some of the
// converted ones supersede others.
type Counts struct {
	Converted, Rejected int
	Excluded            int // by the configuration
	Proprietary         int // of the converted, those with a period, whether or not it has ended

	Files  int // under the paths
	Unused int // of those files
}

// A Cache is a folder in which a job keeps findings, file digests and what each item was made
// from, so that the next one need not read unchanged files. The zero value is no cache.
type Cache struct {
	Dir      string
	ReadOnly bool
	// Pending, unless "", is a folder that gets the files which the job would write in Dir.
	// The caller may then move them there. What servers send is not kept.
	Pending string
}

// New checks the options and finds the volumes that paths name, hold or lie in.
// A path is on disk, an http, https or s3 URL, or a bundle at either.
func New(paths []string, options Options) (*Job, error) {
	return NewContext(context.Background(), paths, options)
}

// NewContext is [New] with a context, which also ends any later wait for a file.
func NewContext(ctx context.Context, paths []string, options Options) (*Job, error) {
	j := &Job{options: options, paths: paths}
	if err := j.setUp(ctx); err != nil {
		return nil, pipeline.SetupError{Err: err}
	}
	var dataSets []string
	for _, v := range j.volumes {
		for _, id := range v.DataSets {
			if !slices.Contains(dataSets, id) {
				dataSets = append(dataSets, id)
			}
		}
	}
	if err := j.config.Ready(dataSets); err != nil {
		return nil, pipeline.SetupError{Err: err, Incomplete: true}
	}
	j.several = len(j.volumes) > 1
	if options.Parts > 1 {
		j.volumes = slices.DeleteFunc(j.volumes, func(v *volume.Volume) bool {
			return partOf(v, options.Parts) != options.Part
		})
	}
	return j, nil
}

// setUp loads the configuration and finds the volumes.
func (j *Job) setUp(ctx context.Context) (err error) {
	o := &j.options
	if err := o.check(); err != nil {
		return err
	}
	if o.ConfigText != nil {
		j.config, err = config.Parse(cmp.Or(o.Config, "configuration"), o.ConfigText, o.Profile, o.STACVersion)
	} else {
		j.config, err = config.Load(o.Config, o.Profile, o.STACVersion)
	}
	if err != nil {
		return err
	}
	if o.AllKeywords {
		j.config.KeepAllKeywords()
	}
	j.validator, err = schemas.New(schemas.Options{Profile: j.config.ProfileSchemas()})
	if err != nil {
		return err
	}
	j.prepareStorage()
	j.discovery = volume.Options{
		FollowSymlinks: o.FollowSymlinks, Workers: o.Workers, Skip: o.Output,
		Network: j.network, Opener: j.bundles, SurveyLater: true,
	}
	j.volumes, err = volume.Discover(ctx, j.paths, j.discovery, o.Report)
	if err == nil && len(j.volumes) == 0 {
		return j.noProducts()
	}
	return err
}

func (o *Options) check() error {
	if o.Report == nil {
		o.Report = func(diag.Finding) {}
	}
	o.Checksum = strings.ToLower(cmp.Or(o.Checksum, "archive"))
	switch {
	case !slices.Contains([]string{"archive", "md5", "sha256", "none"}, o.Checksum):
		return fmt.Errorf("the checksum %q is none of archive, md5, sha256 and none", o.Checksum)
	case pathCases[o.PathCase] == nil:
		return fmt.Errorf("the path case %q is neither lower nor upper", o.PathCase)
	case !(o.Rate >= 0):
		return errors.New("the rate cannot be negative")
	case o.Workers < 0:
		return errors.New("the number of workers cannot be negative")
	case (o.Part != 0 || o.Parts != 0) && (o.Part < 1 || o.Part > o.Parts):
		return fmt.Errorf("there is no part %d of %d; parts count from 1", o.Part, o.Parts)
	}
	defaults := make(map[string]string, len(o.Defaults))
	for keyword, value := range o.Defaults {
		defaults[strings.ToUpper(keyword)] = value
	}
	o.Defaults = defaults
	return checkAssetBase(o.AssetBase)
}

// partOf depends on the volume alone, so that it stays in its part as the
// archive grows.
func partOf(v *volume.Volume, parts int) int {
	first := ""
	if len(v.DataSets) > 0 {
		first = v.DataSets[0]
	}
	sum := sha256.Sum256([]byte(strings.ToUpper(v.Name + "/" + first)))
	return 1 + int(binary.BigEndian.Uint64(sum[:])%uint64(parts))
}

// Root returns the draft of the root catalogue, which also says how the
// configuration wants the tree arranged, and which part of the archive it is.
func (j *Job) Root() *stac.Catalog {
	root := j.config.Layout().Catalog()
	if j.options.Parts > 1 {
		root.Extra[field.Parts] = []string{fmt.Sprintf("%d/%d", j.options.Part, j.options.Parts)}
	}
	return root
}

// Validator returns the validator for the job's profile.
func (j *Job) Validator() *schemas.Validator { return j.validator }

// Run converts the volumes, one after another. A product that fails is
// reported and counted, and does not stop it. After an error, the sink should
// discard what it was given.
func (j *Job) Run(ctx context.Context, sink Sink, cache Cache) (counts Counts, err error) {
	o := &j.options
	r := &run{Job: j, sink: sink, cache: cache, localBrowse: o.LocalBrowse}
	if copier, ok := sink.(interface{ CopiesBrowse() bool }); ok {
		r.localBrowse = copier.CopiesBrowse()
	}
	r.asOf = cmp.Or(o.AsOf, time.Now())
	r.checks = check.IsAlongside(ctx)
	r.lister, _ = sink.(lister)
	r.keeper, _ = sink.(KeepingSink)
	r.places = sync.OnceValue(cache.places)
	r.settings = digest(j.config.Digest(), o.Defaults, o.AssetBase, r.localBrowse, o.Checksum, o.PathCase,
		version.Build())
	if o.Thumbnails {
		r.pictures, _ = sink.(PictureSink)
		if r.pictures == nil {
			return counts, errors.New("thumbnails were asked for, but the sink is no PictureSink")
		}
		r.settings, r.decodesJPEG2000 = digest(r.settings, "thumbnails"), raster.HasOpenJPEG()
	}
	j.useCache(cache)
	if len(o.Tables) > 0 {
		r.given, err = volume.OpenTables(ctx, o.Tables, j.discovery, o.Report)
		if err != nil {
			return counts, pipeline.SetupError{Err: err}
		}
		defer r.given.Close()
		r.givenUse = r.given.NewUse()
	}

	var memos []*memo
	defer func() {
		for _, m := range memos {
			m.close(err == nil)
		}
	}()
	for _, v := range j.volumes {
		memos = append(memos, newMemo(cache, v))
	}
	err = r.convertVolumes(ctx, memos, func(done *summary) {
		counts.Converted += done.Converted
		counts.Rejected += done.Rejected
		counts.Excluded += done.Excluded
		counts.Proprietary += done.Proprietary
		counts.Files += done.Files
		counts.Unused += done.Unused
		r.givenUse.Add(done.GivenUse)
	})
	if err != nil {
		return counts, err
	}
	if r.given != nil && o.Parts <= 1 { // The other rows may be those of other parts.
		r.given.ReportUnused(r.givenUse, o.Report)
	}
	if j.config.HasPeriods() && counts.Proprietary == 0 && counts.Converted > 0 && o.Parts <= 1 {
		o.Report(diag.Warnf("proprietary-unused", "", 0,
			"the configuration sets a proprietary period, but it chooses no product of this run, so all are open").
			WithHint("check the spelling in its match, paths and when; 'pds3stac inspect --item' shows a product's period"))
	}
	switch {
	case counts.Converted+counts.Rejected > 0 || j.options.Parts > 1:
		return counts, nil
	case counts.Excluded > 0:
		return counts, inventory.Fruitless(fmt.Sprintf("the configuration excludes all %d products", counts.Excluded))
	}
	return counts, j.noProducts()
}

func (j *Job) noProducts() error {
	paths := remote.Shown(j.paths...)
	return inventory.Fruitless("no PDS3 products in " + paths + ": it holds no data label and no index that lists one")
}

// reporter names a volume's files so that they can be told from the others'.
func (j *Job) reporter(v *volume.Volume) diag.Reporter {
	prefix := v.Rel
	if j.several && (prefix == "" || len(j.paths) > 1) {
		prefix = v.Folder
	}
	if prefix == "" {
		return j.options.Report
	}
	return func(f diag.Finding) {
		isSetting := f.File != "" && (f.File == j.options.Config || f.File == j.options.Profile)
		isGivenTable := v.Given != nil && v.Given.Names(f.File)
		if !isSetting && !isGivenTable {
			f.File = strings.TrimSuffix(prefix+"/"+f.File, "/")
		}
		j.options.Report(f)
	}
}

func digest(parts ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", parts))
	return fmt.Sprintf("%x", sum[:12])
}
