"""The compiled part of a trial: plain functions on flat records, which know no algorithm."""
