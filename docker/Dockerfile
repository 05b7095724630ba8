# The image for NVIDIA GPUs. From the project's root:
#   docker build -f docker/Dockerfile -t ifsfit .
# For Pascal and Volta cards, add --build-arg CUDA_VERSION=12.9.1
ARG CUDA_VERSION=13.0.2

FROM nvidia/cuda:${CUDA_VERSION}-devel-ubuntu24.04 AS build
COPY tools/install-packages tools/packages.txt /source/tools/
RUN /source/tools/install-packages build package
COPY . /source
RUN /source/docker/build-package /package

FROM nvidia/cuda:${CUDA_VERSION}-base-ubuntu24.04
COPY --from=build /package /package
RUN /package/install-package
USER ifsfit
WORKDIR /data
ENTRYPOINT ["ifsfit"]
CMD ["--help"]
