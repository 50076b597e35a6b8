package remote

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/minio/minio-go/v7"
	"github.com/minio/minio-go/v7/pkg/credentials"
	"github.com/minio/minio-go/v7/pkg/s3utils"

	"github.com/pds3stac/pds3stac/internal/base/filename"
	"github.com/pds3stac/pds3stac/internal/base/href"
	"github.com/pds3stac/pds3stac/internal/storage/fetch"
)

// maxKeys is the most that one folder of a bucket may hold.
const maxKeys = 2_000_000

// A bucket is a server that speaks S3.
type bucket struct {
	client    *minio.Core
	name      string
	anonymous bool
}

// openBucket returns the server of BUCKET/PREFIX, and the prefix.
func openBucket(client *fetch.Client, address string) (server, string, error) {
	name, prefix, _ := strings.Cut(address, "/")
	if s3utils.CheckValidBucketName(name) != nil {
		return nil, "", errors.New("it does not start with the name of a bucket, as in s3://BUCKET/PREFIX")
	}
	if prefix != "" && !fs.ValidPath(strings.TrimSuffix(prefix, "/")) {
		return nil, "", errors.New(`its prefix has a part that is empty, "." or ".."`)
	}
	own := cmp.Or(os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"))
	endpoint, err := url.Parse(cmp.Or(own, "https://s3.amazonaws.com"))
	if err != nil || endpoint.Scheme != "http" && endpoint.Scheme != "https" || strings.Trim(endpoint.Path, "/") != "" {
		return nil, "", errors.New("AWS_ENDPOINT_URL is not the URL of a server, such as https://s3.example.org")
	}
	keys, anonymous, err := findCredentials()
	if err != nil {
		return nil, "", err
	}
	// The client of package fetch paces the requests, and makes the further attempts.
	options := &minio.Options{Creds: keys, Secure: endpoint.Scheme == "https", Transport: client, MaxRetries: 1}
	if own != "" { // Amazon is asked for the bucket's region, which need not be the user's.
		options.Region = cmp.Or(os.Getenv("AWS_REGION"), os.Getenv("AWS_DEFAULT_REGION"), "us-east-1")
	}
	core, err := minio.NewCore(endpoint.Host, options)
	if err != nil {
		return nil, "", errors.New("AWS_ENDPOINT_URL does not name a host")
	}
	return &bucket{client: core, name: name, anonymous: anonymous}, prefix, nil
}

// findCredentials looks in the environment and then in the shared files. It never
// asks an instance metadata service.
func findCredentials() (keys *credentials.Credentials, anonymous bool, err error) {
	for _, keys := range []*credentials.Credentials{credentials.NewEnvAWS(), credentials.NewFileAWSCredentials("", "")} {
		value, err := keys.GetWithContext(nil)
		if err == nil && value.AccessKeyID != "" && value.SecretAccessKey != "" {
			return keys, false, nil
		}
	}
	if profile := os.Getenv("AWS_PROFILE"); profile != "" { // The library's error may quote a line of the file.
		return nil, false, fmt.Errorf("the shared files give no credentials for AWS_PROFILE %s", profile)
	}
	return credentials.NewStatic("", "", "", credentials.SignatureAnonymous), true, nil
}

func (b *bucket) url(name string) string { return filename.Join("s3://"+b.name, href.Escape(name)) }

func (b *bucket) list(ctx context.Context, dir string) (entries []entry, err error) {
	prefix := strings.TrimPrefix(dir+"/", "/")
	options := minio.ListObjectsOptions{Prefix: prefix, FetchOwner: new(false)}
	for object := range b.client.ListObjectsIter(ctx, b.name, options) {
		if object.Err != nil {
			return nil, b.explain(object.Err)
		}
		if len(entries) == maxKeys {
			return nil, fetch.Final(fmt.Errorf("its listing is %w of %d keys", errLimit, maxKeys))
		}
		name, ok := strings.CutPrefix(object.Key, prefix)
		if !ok {
			continue
		}
		e := entry{Name: strings.TrimSuffix(name, "/"), IsDir: strings.HasSuffix(name, "/"), Size: object.Size}
		// Not every server has an ETag for every object.
		e.Token = fmt.Sprint(object.Size, " ", cmp.Or(object.ETag, strconv.FormatInt(object.LastModified.UnixNano(), 10)))
		entries = append(entries, e)
	}
	return entries, ctx.Err()
}

func (b *bucket) head(ctx context.Context, name string) (http.Header, error) {
	object, err := b.client.StatObject(ctx, b.name, name, minio.StatObjectOptions{})
	if err != nil {
		return nil, b.explain(err)
	}
	header := http.Header{}
	header.Set("Content-Length", strconv.FormatInt(object.Size, 10))
	header.Set("ETag", object.ETag)
	header.Set("Last-Modified", object.LastModified.UTC().Format(http.TimeFormat))
	return header, nil
}

func (b *bucket) get(ctx context.Context, name, span string) (http.Header, io.ReadCloser, error) {
	var options minio.GetObjectOptions
	options.Set("Accept-Encoding", "identity")
	if span != "" {
		options.Set("Range", span)
	}
	body, _, header, err := b.client.GetObject(ctx, b.name, name, options)
	return header, body, b.explain(err)
}

var errorCode = regexp.MustCompile(`^[A-Za-z]{1,40}$`)

// explain keeps only the status and the code of a server's error, since its message
// may repeat a key or a token.
func (b *bucket) explain(err error) error {
	if failure, ok := errors.AsType[*url.Error](err); ok {
		return failure.Err
	}
	reply, ok := errors.AsType[minio.ErrorResponse](err)
	if !ok || reply.StatusCode == 0 {
		return err
	}
	err = fetch.StatusError(reply.StatusCode)
	if errorCode.MatchString(reply.Code) {
		err = fmt.Errorf("%w (%s)", err, reply.Code)
	}
	if b.anonymous && reply.StatusCode == http.StatusForbidden {
		err = fmt.Errorf("%w to a request without credentials", err)
	}
	return err
}
