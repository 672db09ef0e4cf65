"""From an address to a place, through the geocoder that the settings name.

`spelling` takes an address apart. `provider` asks geopy, which `adapter` connects to the network.
`candidates` checks and reads the answers, `matching` says how close each is, and `geocoder` joins them all.
"""
