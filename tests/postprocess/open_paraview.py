"""Run by pvpython. Opens the results in each folder as a user would, traces a streamline, and prints JSON."""
import json
import os
import sys

from paraview import servermanager
from paraview.simple import MergeBlocks, OpenDataFile, StreamTracer


def streamline(source, seed):
    tracer = StreamTracer(Input=source, SeedType="Point Cloud", IntegrationDirection="FORWARD", MaximumStreamlineLength=3)
    tracer.Vectors = ["POINTS", "U"]
    tracer.SeedType.Center, tracer.SeedType.Radius, tracer.SeedType.NumberOfPoints = seed, 0, 1
    line = servermanager.Fetch(tracer)
    return [line.GetPoint(i) for i in range(line.GetNumberOfPoints())]


def inspect(folder, seed):
    everything = MergeBlocks(OpenDataFile(os.path.join(folder, "results.vtm")))
    everything.UpdatePipeline()
    floor = OpenDataFile(os.path.join(folder, "patches", "ymin.vtp"))
    fields = OpenDataFile(os.path.join(folder, "fields.vtu"))
    series = OpenDataFile(os.path.join(folder, "fields.pvd"))
    pressures = {}
    for time in series.TimestepValues:
        series.UpdatePipeline(time)
        pressures[time] = series.CellData["p"].GetRange()[0]
    return {
        "cells": everything.GetDataInformation().GetNumberOfCells(),
        "patchArrays": sorted(floor.CellData.keys()),
        "pointArrays": sorted(fields.PointData.keys()),
        "streamline": streamline(fields, seed),
        "pressures": pressures,
    }


print(json.dumps([inspect(folder, seed) for folder, seed in json.loads(sys.argv[1])]))
