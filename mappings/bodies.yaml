# The bodies of IAU 2015.
