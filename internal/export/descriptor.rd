<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by pds3stac. Keep it beside its table, in a folder of DaCHS's inputs. -->
<resource schema="{{.Service}}" resdir=".">
  <meta name="title">{{meta .Title}}</meta>
  <meta name="description" format="plain">{{meta .Description}}</meta>
{{- with .Created}}
  <meta name="creationDate">{{.}}Z</meta>
{{- end}}
  <meta name="subject">solar-system-astronomy</meta>
{{- range $name, $_ := .Creators}}
  <meta name="creator.name">{{meta $name}}</meta>
{{- end}}

  <table id="epn_core" onDisk="True" adql="True" primary="granule_uid">
    <mixin spatial_frame_type="body" optional_columns="{{range optional}}
      {{.}}{{end}}">//epntap2#table-2_0</mixin>
    <column original="processing_level" required="False">
      <values nullLiteral="-1"/>
    </column>
    <publish sets="ivo_managed"/>
  </table>

  <data id="import">
    <sources pattern="{{pattern .Table}}"/>
{{- if .CSV}}
    <csvGrammar enc="utf-8"/>
{{- else}}
    <voTableGrammar/>
{{- end}}
    <make table="epn_core">
      <rowmaker idmaps="*">
        <apply name="read_cells">
          <code>
            for key, value in list(vars.items()):
              if value == "":
                vars[key] = None
{{- if .CSV}}
              elif isinstance(value, str) and re.match(r"'\s*[-+=@]", value):
                vars[key] = value[1:]  # the apostrophe was for spreadsheets
{{- end}}
          </code>
        </apply>
        <apply name="read_contour">
          <setup imports="numpy, psycopg2">
            <code>
              def inside_is_smaller(numbers):
                lon, lat = numpy.radians(numbers[0::2]), numpy.radians(numbers[1::2])
                points = numpy.array([numpy.cos(lat)*numpy.cos(lon), numpy.cos(lat)*numpy.sin(lon), numpy.sin(lat)]).T
                middle = (points.min(0) + points.max(0))/2
                offsets = points - middle
                turning = numpy.cross(offsets, numpy.roll(offsets, -1, 0)).sum(0)
                return points.dot(middle).min() > 1e-6 and turning.dot(middle) > 0

              def accepted(polygon):
                with base.getTableConn() as connection:
                  try:
                    return bool(list(connection.query("SELECT npoints(%(p)s)", {"p": polygon})))
                  except psycopg2.InternalError:
                    return False
            </code>
          </setup>
          <code>
            # pgSphere takes the smaller side of a contour for its inside, and
            # refuses some contours. One of those must not stop the import.
            contour, @s_region = @s_region or "", None
            numbers = contour.asDALI() if isinstance(contour, pgsphere.SPoly) else [float(n) for n in contour.split()]
            if numbers and inside_is_smaller(numbers):
              polygon = pgsphere.SPoly.fromDALI(numbers)
              @s_region = polygon if accepted(polygon) else None
          </code>
        </apply>
      </rowmaker>
    </make>
  </data>
</resource>
