"""The bridge to Qiskit: conversion, gates, passes and plugins."""
