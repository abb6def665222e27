name: Release
on:
  push:
    tags: ["v*"]
permissions:
  contents: read
jobs:
  package:
    strategy:
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    container: rust:1-bookworm
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: scripts/setup --ci && scripts/package
      - name: The tag must name the version
        run: test "$(target/release/vgabench --version)" = "vgabench ${GITHUB_REF_NAME#v}"
      - run: .ci/packages target/release/vgabench dist
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.runner }}
          path: dist
  publish:
    needs: package
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      # A release's files have no folders, and a channel needs them.
      - run: tar -czf vgabench-channel.tar.gz channel
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes ./*.deb vgabench-channel.tar.gz
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
