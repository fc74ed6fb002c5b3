name: test

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
        node: [20, 24]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - name: Let the embedded browser have its sandbox
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Add a screen and a hand for the tests of windows
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y xvfb xdotool
      - run: npm ci
      - run: node scripts/fetch-test-browsers.js
      - if: runner.os == 'Linux'
        run: npm run lint
      - run: node bin/netart-preserve.js vendor samples/sediment --out "${{ runner.temp }}/sediment.zip"
      - run: npm test

  package:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - run: npm run package
      - name: Archive a sample through the launcher
        shell: bash
        run: |
          python -m zipfile -e netart-preserve-*.zip unpacked
          chmod +x unpacked/*/netart-preserve.* unpacked/*/runtime/node*
          unpacked/*/netart-preserve.* vendor samples/night-windows --out unpacked/night.zip
      - uses: actions/upload-artifact@v4
        with:
          name: netart-preserve-${{ runner.os }}
          path: netart-preserve-*.zip
